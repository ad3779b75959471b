/** The result folder: its names, its lock, and files that appear whole or not at all. */
@NullMarked
package traceflow.output.folder;

import org.jspecify.annotations.NullMarked;
