package traceflow.mesh;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;

/**
 * A mesh whose outline is known only once its cells have been read. It keeps those cells until the
 * ranks take their slices. Ranks that are threads may share one instance.
 */
public abstract class ReadMesh implements MeshSource {
  /** By the rank and the number of ranks. */
  private final Map<List<Integer>, Mesh> kept = new ConcurrentHashMap<>();

  private volatile @Nullable MeshOutline outline;
  private volatile List<String> notes = List.of();

  /** Returns a block of cells with consecutive ids, and adds the notes for the user. Collective. */
  protected abstract Mesh read(Communicator comm, List<String> remarks);

  private Mesh read(Communicator comm) {
    List<String> remarks = new ArrayList<>();
    Mesh cells = read(comm, remarks);
    notes = remarks;
    outline = cells.outline();
    return cells;
  }

  @Override
  public final List<String> notes() {
    return notes;
  }

  @Override
  public final MeshOutline outline(Communicator comm) {
    if (comm.any(outline == null)) {
      kept.put(List.of(comm.rank(), comm.size()), read(comm));
    }
    return Objects.requireNonNull(outline);
  }

  @Override
  public final Mesh slice(Communicator comm) {
    Mesh cells = kept.remove(List.of(comm.rank(), comm.size()));
    kept.keySet().removeIf(ranks -> ranks.get(1) != comm.size());
    return CellMigration.intoSlices(
        comm, comm.any(cells == null) ? read(comm) : Objects.requireNonNull(cells));
  }
}
