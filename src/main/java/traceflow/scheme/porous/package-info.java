/**
 * What two-phase and compositional flow share: the rock and its conductances, the open boundaries,
 * and the wells.
 */
@NullMarked
package traceflow.scheme.porous;

import org.jspecify.annotations.NullMarked;
