package traceflow.model;

import java.util.Optional;

/**
 * Capillary-gravity equilibrium in a region, as Eclipse's EQUIL gives it. Each phase's pressure is
 * hydrostatic for its own density. Depths are measured along gravity from the origin, in m.
 *
 * @param pressure in Pa, of the phase on whose side of the contact the datum lies
 * @param capillaryPressure at the contact, in Pa
 * @param slices a cell's state is the mean over this many level slices
 */
public record Equilibrium(
    String origin,
    Optional<Field> where,
    double datumDepth,
    double pressure,
    double contactDepth,
    double capillaryPressure,
    int slices) {}
