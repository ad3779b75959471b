/**
 * What the schemes for two immiscible phases share: their set-up, solver tolerances and error
 * control.
 */
@NullMarked
package traceflow.scheme.twophase;

import org.jspecify.annotations.NullMarked;
