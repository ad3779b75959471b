/**
 * Compositional flow by IMPEC: implicit pressure and explicit concentrations, after Mikyska and
 * Firoozabadi (2010).
 */
@NullMarked
package traceflow.scheme.impec;

import org.jspecify.annotations.NullMarked;
