/**
 * The result folder: HDF5 with XDMF, the history and the summary. The root writes, a piece at a
 * time, so no rank holds a whole field.
 */
@NullMarked
package traceflow.output;

import org.jspecify.annotations.NullMarked;
