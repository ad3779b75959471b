/** Text handling for all readers: encodings, numbers, units, and the collection of errors. */
@NullMarked
package traceflow.input.text;

import org.jspecify.annotations.NullMarked;
