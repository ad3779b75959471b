package traceflow.model;

import java.util.Optional;

/**
 * A set of cells whose totals are reported: those that meet all of the conditions that it has.
 *
 * @param origin the file, line and key, for messages
 * @param group of the mesh's cells
 * @param material by its name
 */
public record NamedRegion(
    String name,
    String origin,
    Optional<Field> where,
    Optional<String> group,
    Optional<String> material) {}
