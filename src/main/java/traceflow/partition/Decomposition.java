package traceflow.partition;

import java.util.BitSet;
import java.util.function.UnaryOperator;
import traceflow.comm.Communicator;
import traceflow.mesh.CellMigration;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshSource;
import traceflow.mesh.Refinement;
import traceflow.mesh.Submesh;
import traceflow.mesh.Sweep;

/**
 * Turns a mesh source into subdomains. It distributes the cells in slices, refines them, assigns
 * each face to a rank, and sends each cell to the owners of its faces.
 */
public final class Decomposition {
  /** The slices are rebalanced after each refinement, until they average this many cells. */
  private static final int MIN_SLICE_CELLS = 64;

  private Decomposition() {}

  /** This rank's subdomain of the source's mesh, refined {@code refinements} times. Collective. */
  public static Subdomain of(
      Communicator comm, MeshSource source, int refinements, PartitionSettings settings) {
    return of(comm, source, refinements, settings, Sweep.UNIT, Exclusions.NONE, stored -> stored);
  }

  /**
   * The same after a sweep, without the inactive cells, and cut along the impermeable faces.
   * Collective.
   *
   * @param fractures adds segments and their connections to a rank's cells and their faces' owners
   */
  public static Subdomain of(
      Communicator comm,
      MeshSource source,
      int refinements,
      PartitionSettings settings,
      Sweep sweep,
      Exclusions exclusions,
      UnaryOperator<CellMigration.Received> fractures) {
    Mesh slice = source.slice(comm);
    slice = without(comm, slice, exclusions.inactiveCoarseCells(slice));
    settings.requireFit(comm.size(), slice.dimension());
    int left = refinements;
    for (; left > 0 && slice.outline().cellCount() < (long) MIN_SLICE_CELLS * comm.size(); left--) {
      slice = CellMigration.intoSlices(comm, Refinement.of(comm, slice).fine());
    }
    boolean isFine = left == 0;
    slice = isFine ? without(comm, slice, exclusions.inactiveCells(slice)) : slice;
    FacePartition partition =
        switch (settings.method()) {
          case RECTANGLES -> new Rectangles(comm, settings.rectangles());
          case BISECTION -> new Bisection(comm);
          case METIS -> GraphPartition.of(comm, slice);
        };
    for (; left > 0; left--) {
      Refinement refinement = Refinement.of(comm, slice);
      partition = partition.refined(refinement);
      slice = refinement.fine();
    }
    BitSet inactive = isFine ? new BitSet() : exclusions.inactiveCells(slice);
    if (comm.any(!inactive.isEmpty())) {
      Refinement removal = Submesh.without(comm, slice, inactive);
      partition = partition.refined(removal);
      slice = removal.fine();
    }
    int[] owners = comm.size() == 1 ? new int[slice.halfFaceCount()] : partition.owners(slice);
    CellMigration.Received stored =
        fractures.apply(new CellMigration(comm, slice, owners).addToOwners().send());
    sweep.requireFit(comm, stored.mesh());
    Mesh mesh = stored.mesh().swept(sweep);
    return new FaceNumbering(
            comm, mesh, stored.halfFaceValues(), exclusions.impermeableHalfFaces(mesh))
        .subdomain(settings.exchange());
  }

  /** Removes cells, and evens out the slices. */
  private static Mesh without(Communicator comm, Mesh slice, BitSet removed) {
    return comm.any(!removed.isEmpty())
        ? CellMigration.intoSlices(comm, Submesh.without(comm, slice, removed).fine())
        : slice;
  }
}
