/**
 * The MHFE-DG scheme of Fucik and Mikyska (2011): a symmetric trace system for the capillary
 * pressure, another for the wetting pressure, and discontinuous Galerkin transport.
 */
@NullMarked
package traceflow.scheme.dg;

import org.jspecify.annotations.NullMarked;
