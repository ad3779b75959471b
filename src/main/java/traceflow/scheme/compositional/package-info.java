/** What the schemes for compositional flow share: their set-up and error control. */
@NullMarked
package traceflow.scheme.compositional;

import org.jspecify.annotations.NullMarked;
