/** The list of all schemes. */
@NullMarked
package traceflow.scheme.catalog;

import org.jspecify.annotations.NullMarked;
