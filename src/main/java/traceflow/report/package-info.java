/**
 * The self-contained HTML report of a result folder. Java embeds a bounded sample of the data, and
 * a script draws it in the browser.
 */
@NullMarked
package traceflow.report;

import org.jspecify.annotations.NullMarked;
