package traceflow.input;

/**
 * An array from a file.
 *
 * @param name for messages
 * @param count its length in the file; the values of one that is too long are not kept
 */
record Numbered(String name, double[] values, long count) {}
