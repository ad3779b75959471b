/** Corner-point grids: from pillars and depths to cells whose faces match. */
@NullMarked
package traceflow.input.grid;

import org.jspecify.annotations.NullMarked;
