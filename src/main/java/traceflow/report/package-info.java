/**
 * The one offline page that shows a result folder. Java gathers a bounded sample of the data, and a
 * script draws it.
 */
@NullMarked
package traceflow.report;

import org.jspecify.annotations.NullMarked;
