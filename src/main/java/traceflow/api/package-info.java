/** The annotations that separate the public Java API from Traceflow's internals. */
@NullMarked
package traceflow.api;

import org.jspecify.annotations.NullMarked;
