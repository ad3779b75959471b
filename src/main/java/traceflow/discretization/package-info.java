/** What all discretisations share: the degrees of freedom, and fields on cells. */
@NullMarked
package traceflow.discretization;

import org.jspecify.annotations.NullMarked;
