/**
 * Constitutive laws of immiscible flow: phase densities, capillary pressure and relative
 * permeability. Each depends only on the local state.
 */
@NullMarked
package traceflow.physics;

import org.jspecify.annotations.NullMarked;
