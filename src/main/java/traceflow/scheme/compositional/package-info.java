/**
 * Flow of a mixture that splits into two phases: by IMPEC (Mikyska and Firoozabadi, 2010), or fully
 * implicit with the flash at given volume (Polivka and Mikyska, 2014). Fluxes are in mol/s.
 */
@NullMarked
package traceflow.scheme.compositional;

import org.jspecify.annotations.NullMarked;
