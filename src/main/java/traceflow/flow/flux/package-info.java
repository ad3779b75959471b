/**
 * Numerical fluxes: upwinding, the split of a total flux between phases, capillary barriers and the
 * CFL limit.
 */
@NullMarked
package traceflow.flow.flux;

import org.jspecify.annotations.NullMarked;
