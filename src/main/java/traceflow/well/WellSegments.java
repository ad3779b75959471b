package traceflow.well;

import com.carrotsearch.hppc.LongIntHashMap;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.comm.MessageBuffers;
import traceflow.flow.rock.CellPermeability;
import traceflow.flow.rock.Rock;
import traceflow.mesh.CellAxes;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.FractureSegment;
import traceflow.model.PorousModel;
import traceflow.model.Trajectory;
import traceflow.partition.Subdomain;

/** Finds the parts of the wells in a rank's own cells. */
final class WellSegments {
  /**
   * The part of a well inside one cell.
   *
   * @param well its global number
   * @param owner the rank that owns the cell
   * @param position along the well: the number of its completion, or that of its leg plus a
   *     fraction
   * @param gravityPotential g . x at the cell's centre
   */
  record Segment(
      int well,
      int owner,
      long cellId,
      double position,
      double wellIndex,
      double gravityPotential) {
    static final int WORDS = 5;

    void addTo(MessageBuffers buffers, int rank) {
      buffers.add(rank, well);
      buffers.add(rank, cellId);
      buffers.addDouble(rank, position);
      buffers.addDouble(rank, wellIndex);
      buffers.addDouble(rank, gravityPotential);
    }

    static Segment read(int owner, long[] words, int at) {
      return new Segment(
          (int) words[at],
          owner,
          words[at + 1],
          Double.longBitsToDouble(words[at + 2]),
          Double.longBitsToDouble(words[at + 3]),
          Double.longBitsToDouble(words[at + 4]));
    }

    private Segment plus(double index) {
      return new Segment(well, owner, cellId, position, wellIndex + index, gravityPotential);
    }
  }

  final List<Segment> own = new ArrayList<>();

  /** The stored cells that a well comes near, by their ids; and those wells. */
  final LongIntHashMap nearCells = new LongIntHashMap();

  final BitSet nearWells = new BitSet();

  private final Subdomain domain;
  private final Rock rock;
  private final PorousModel model;
  private final CellGeometry geometry;
  private final CellPermeability permeability;

  WellSegments(Subdomain domain, Rock rock, PorousModel model, List<Leg> legs) {
    this.domain = domain;
    this.rock = rock;
    this.model = model;
    geometry = new CellGeometry(domain.mesh());
    permeability = new CellPermeability(geometry);
    addPaths(legs);
    addCompletions();
  }

  static double gravityPotential(PorousModel model, double[] point) {
    return IntStream.range(0, 3)
        .mapToDouble(axis -> model.gravity().vector()[axis] * point[axis])
        .sum();
  }

  /** Notes that a well comes near a cell, and loads that cell if this rank owns it. */
  private boolean load(int well, int cell) {
    nearCells.put(domain.mesh().cellId(cell), cell);
    nearWells.set(well);
    if (domain.owns(cell)) {
      rock.load(cell, geometry, permeability);
    }
    return domain.owns(cell);
  }

  private void addPaths(List<Leg> legs) {
    double[] span = new double[2];
    for (WellSearch.Candidate near : WellSearch.candidates(domain.mesh(), legs)) {
      Leg leg = legs.get(near.leg());
      if (!load(leg.well(), near.cell())) {
        continue;
      }
      Optional<FractureSegment> segment = geometry.embedding().segment();
      if (segment.isPresent()) {
        FracturePerforation.of(leg, geometry, segment.get())
            .ifPresent(found -> addLeg(leg, near.cell(), found.position(), found.wellIndex()));
      } else if (leg.clip(geometry, span)) {
        addLeg(
            leg,
            near.cell(),
            (span[0] + span[1]) / 2,
            leg.wellIndex(geometry, permeability.tensor, span[1] - span[0]));
      }
    }
  }

  /** A well that bends in a cell has one perforation there. */
  private void addLeg(Leg leg, int cell, double fraction, double wellIndex) {
    int last = own.size() - 1;
    if (last >= 0
        && own.get(last).well() == leg.well()
        && own.get(last).cellId() == domain.mesh().cellId(cell)) {
      own.set(last, own.get(last).plus(wellIndex));
    } else {
      add(leg.well(), cell, leg.index() + fraction, wellIndex);
    }
  }

  private void addCompletions() {
    Map<Long, List<int[]>> byCell = new HashMap<>();
    for (int well = 0; well < model.wells().size(); well++) {
      for (int k = 0; k < completions(well).size(); k++) {
        byCell
            .computeIfAbsent(completions(well).get(k).cell(), cell -> new ArrayList<>())
            .add(new int[] {well, k});
      }
    }
    CellAxes axes = new CellAxes(geometry);
    for (int cell = 0; cell < domain.cellCount() && !byCell.isEmpty(); cell++) {
      for (int[] pair : byCell.getOrDefault(domain.mesh().origin(cell), List.of())) {
        if (!domain.mesh().isSegment(cell) && load(pair[0], cell)) {
          add(
              pair[0],
              cell,
              pair[1],
              Peaceman.index(
                  completions(pair[0]).get(pair[1]), geometry, axes.update(), permeability));
        }
      }
    }
  }

  private List<Trajectory.Completion> completions(int well) {
    return model.wells().get(well).trajectory().completions();
  }

  private void add(int well, int cell, double position, double wellIndex) {
    if (wellIndex > 0) {
      own.add(
          new Segment(
              well,
              domain.comm().rank(),
              domain.mesh().cellId(cell),
              position,
              wellIndex,
              gravityPotential(model, geometry.centroid())));
    }
  }
}
