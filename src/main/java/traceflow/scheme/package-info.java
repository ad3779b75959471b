/** What the time loop needs from a scheme, and what schemes share. Each scheme is a subpackage. */
@NullMarked
package traceflow.scheme;

import org.jspecify.annotations.NullMarked;
