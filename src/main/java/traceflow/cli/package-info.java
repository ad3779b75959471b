/** The command line: commands, progress and exit status. */
@NullMarked
package traceflow.cli;

import org.jspecify.annotations.NullMarked;
