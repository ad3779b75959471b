/** Tables in CSV files. */
@NullMarked
package traceflow.input.table;

import org.jspecify.annotations.NullMarked;
