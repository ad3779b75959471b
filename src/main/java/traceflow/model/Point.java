package traceflow.model;

/**
 * A place that a case names.
 *
 * @param coordinates three, in m
 * @param origin the file, line and key, for messages
 */
public record Point(double[] coordinates, String origin) {}
