/**
 * Water or brine with CO2 and methane, by correlations for their mutual solubilities. The
 * correlations are tabulated once, at the fluid's temperature, and the flash reads only the tables.
 *
 * <p>The tables' argument is the excess pressure: the pressure less the brine's vapour pressure.
 * The gases' equilibrium fractions are proportional to it where it is small, so it resolves even a
 * trace of gas in boiling water.
 */
@NullMarked
package traceflow.fluid.solubility;

import org.jspecify.annotations.NullMarked;
