/**
 * Writers of the result folder: HDF5 snapshots with XDMF, checkpoints, the history and the summary.
 * The root rank writes the text files, and large files are written in parallel.
 */
@NullMarked
package traceflow.output;

import org.jspecify.annotations.NullMarked;
