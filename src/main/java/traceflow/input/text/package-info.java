/** What all readers share: encodings, numbers, units, and the diagnostics that they collect. */
@NullMarked
package traceflow.input.text;

import org.jspecify.annotations.NullMarked;
