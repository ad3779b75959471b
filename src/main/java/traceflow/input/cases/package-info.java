/** Turns a case file into a mesh source, a model and its numerics. */
@NullMarked
package traceflow.input.cases;

import org.jspecify.annotations.NullMarked;
