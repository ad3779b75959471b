/**
 * Mixed-hybrid finite elements for n equations in any dimension: RT0 local matrices, the
 * elimination of each cell's unknowns, and the system for the traces on the faces. Nothing here
 * knows a physics.
 */
@NullMarked
package traceflow.discretization.hybrid;

import org.jspecify.annotations.NullMarked;
