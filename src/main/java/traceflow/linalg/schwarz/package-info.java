/** Domain decomposition preconditioners, with one overlapping subdomain per rank. */
@NullMarked
package traceflow.linalg.schwarz;

import org.jspecify.annotations.NullMarked;
