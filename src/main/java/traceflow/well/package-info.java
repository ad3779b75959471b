/** Wells for any number of phases: perforations, the wellbore head and the controls. */
@NullMarked
package traceflow.well;

import org.jspecify.annotations.NullMarked;
