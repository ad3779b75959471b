/** The parser of formulas in space and time. */
@NullMarked
package traceflow.input.formula;

import org.jspecify.annotations.NullMarked;
