/**
 * Mixed-hybrid finite elements for n equations in any dimension: the RT0 cell matrices, the static
 * condensation of each cell's unknowns, and the global system for the traces on the faces. Nothing
 * here depends on the physics.
 */
@NullMarked
package traceflow.discretization.hybrid;

import org.jspecify.annotations.NullMarked;
