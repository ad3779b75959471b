/**
 * Fully implicit compositional flow with the flash at given volume, after Polivka and Mikyska
 * (2014).
 */
@NullMarked
package traceflow.scheme.implicit;

import org.jspecify.annotations.NullMarked;
