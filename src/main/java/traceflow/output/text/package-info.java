/** Results as text: the history, the summary, and tables. */
@NullMarked
package traceflow.output.text;

import org.jspecify.annotations.NullMarked;
