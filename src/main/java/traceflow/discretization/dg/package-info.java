/**
 * Explicit transport of any number of fields by discontinuous Galerkin (DG), MUSCL or first-order
 * upwinding. DG and MUSCL keep a value at each vertex of each cell, and need the standard cell
 * shapes. The physics enters through {@link traceflow.discretization.dg.Advection}.
 */
@NullMarked
package traceflow.discretization.dg;

import org.jspecify.annotations.NullMarked;
