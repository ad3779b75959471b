/** Files of Eclipse keywords. */
@NullMarked
package traceflow.input.eclipse;

import org.jspecify.annotations.NullMarked;
