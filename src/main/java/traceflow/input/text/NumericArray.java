package traceflow.input.text;

import java.util.List;

/**
 * An array of numbers that was read from a file.
 *
 * @param name describes the array and its file in messages
 * @param count the length in the file, which exceeds that of {@code values} if the array was too
 *     long to keep
 * @param shape the length along each axis, fastest-varying first, or empty if the file has none
 * @param unit the unit as the file writes it, which may be unknown to {@link Unit}, or ""
 */
public record NumericArray(
    String name, double[] values, long count, List<Integer> shape, String unit) {}
