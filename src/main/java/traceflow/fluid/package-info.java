/**
 * The Peng-Robinson equation of state, and the two-phase flash. Everything is derived from the
 * Helmholtz energy density as a function of the molar concentrations, so one stability analysis and
 * one minimization serve both the PT and the VT flash.
 *
 * <p>Inside the package, energy densities and pressures are divided by R T, which gives them the
 * unit mol/m3, and so are chemical potentials. Volumes and concentrations there are unshifted: they
 * are those of the equation of state before the volume shift.
 */
@NullMarked
package traceflow.fluid;

import org.jspecify.annotations.NullMarked;
