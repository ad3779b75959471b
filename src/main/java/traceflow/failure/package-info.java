/** The exceptions for bad input and for a failed run, and helpers that format their messages. */
@NullMarked
package traceflow.failure;

import org.jspecify.annotations.NullMarked;
