/**
 * The physics of flow in porous media that every scheme shares, for any number of phases and
 * components.
 */
@NullMarked
package traceflow.flow;

import org.jspecify.annotations.NullMarked;
