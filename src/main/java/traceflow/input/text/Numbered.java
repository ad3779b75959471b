package traceflow.input.text;

import java.util.List;

/**
 * An array from a file.
 *
 * @param name for messages
 * @param count its length in the file; the values of one that is too long are not kept
 * @param shape its length along each axis, the fastest first, if the file tells
 * @param unit what the file gives as its unit, which may be no known one; or nothing
 */
public record Numbered(
    String name, double[] values, long count, List<Integer> shape, String unit) {}
