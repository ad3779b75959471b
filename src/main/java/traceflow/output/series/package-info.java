/** The mesh and the snapshots in HDF5, and the XDMF file that makes them a time series. */
@NullMarked
package traceflow.output.series;

import org.jspecify.annotations.NullMarked;
