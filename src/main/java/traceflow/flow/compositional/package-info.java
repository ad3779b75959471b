/**
 * The fluid model of a mixture with an equation of state: its state, flashes, boundary values and
 * output. Amounts are in mol, and fluxes in mol/s.
 */
@NullMarked
package traceflow.flow.compositional;

import org.jspecify.annotations.NullMarked;
