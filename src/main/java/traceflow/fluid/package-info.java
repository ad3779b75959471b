/**
 * Mixtures under the Peng-Robinson equation, and their split into two phases. Everything follows
 * from the Helmholtz energy as a function of the concentrations, so one stability test and one
 * minimisation serve at given pressure and at given volume. Inside the package energies and
 * pressures are divided by R T, and volumes are the equation's own, before the shift.
 */
@NullMarked
package traceflow.fluid;

import org.jspecify.annotations.NullMarked;
