/**
 * The sequential fully implicit scheme of Lee and others (2021), for two phases: the pressure from
 * the trace system, then implicit upwind transport at fixed total flux, repeated until they agree.
 */
@NullMarked
package traceflow.scheme.sequential;

import org.jspecify.annotations.NullMarked;
