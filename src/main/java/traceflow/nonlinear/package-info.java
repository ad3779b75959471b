/**
 * The driver of every nonlinear iteration, with its convergence criteria and its monitor, and two
 * ways to globalise one: a line search and Aitken's relaxation.
 */
@NullMarked
package traceflow.nonlinear;

import org.jspecify.annotations.NullMarked;
