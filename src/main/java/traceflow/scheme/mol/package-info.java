/**
 * The method of lines of Goudarzi, Mathias and Gluyas (2016) for a mixture on a line: WENO in
 * space, and backward differentiation of variable order in time.
 */
@NullMarked
package traceflow.scheme.mol;

import org.jspecify.annotations.NullMarked;
