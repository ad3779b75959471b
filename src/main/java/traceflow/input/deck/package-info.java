/** Turns an Eclipse deck into a case, to run or to write out. */
@NullMarked
package traceflow.input.deck;

import org.jspecify.annotations.NullMarked;
