/** The result folder: its file names, its lock, and atomic file replacement. */
@NullMarked
package traceflow.output.folder;

import org.jspecify.annotations.NullMarked;
