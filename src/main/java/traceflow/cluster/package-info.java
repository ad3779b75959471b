/** Jobs for a scheduler, and scaling studies. Both only start runs and read their results. */
@NullMarked
package traceflow.cluster;

import org.jspecify.annotations.NullMarked;
