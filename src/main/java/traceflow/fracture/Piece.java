package traceflow.fracture;

import java.util.List;

/**
 * What one cell has of one flat fracture. Points and vectors have two components, in the fracture's
 * plane.
 *
 * @param fracture the number of that fracture
 * @param id that of its connection to the cell. Ids rise with the cell's
 * @param area in m2; 0 if the fracture only lies on faces of the cell, and the next cell has it
 * @param hull its convex hull
 * @param mirroredEdges those on the boundary under the opposite shift. A fracture that ends where
 *     two boundaries meet leaves by one of them under each shift
 */
record Piece(
    int fracture,
    long id,
    Host host,
    double area,
    double[] centroid,
    Polygon hull,
    List<Edge> edges,
    List<Contact> contacts,
    List<Edge> crossings,
    List<Edge> mirroredEdges) {
  /**
   * The cell.
   *
   * @param ranks those that store it; the first owns it
   * @param meanDistance that of its points from the fracture's plane, in m
   */
  record Host(long cellId, long origin, int[] ranks, double volume, double meanDistance) {
    int owner() {
      return ranks[0];
    }

    /** The area of a section through its middle along the fracture, if it is a brick. */
    double sectionArea() {
      return volume / (4 * meanDistance);
    }
  }

  /**
   * A straight line through which the piece may conduct.
   *
   * @param key on a face of the cell, that face's key; where another fracture crosses, that one's
   *     number
   * @param label that of the face among the mesh's boundaries, or {@link #TIP}
   * @param vector from its start to its end, with the piece on its left
   * @param center its middle, in space
   */
  record Edge(long id, int owner, long key, int label, double[] vector, double[] center) {
    /** The label of an edge of the fracture itself, through which nothing flows. */
    static final int TIP = -1;

    double length() {
      return Math.hypot(vector[0], vector[1]);
    }

    Edge reversed() {
      return new Edge(id, owner, key, label, new double[] {-vector[0], -vector[1]}, center);
    }

    void write(Message out) {
      out.put(id).put(owner).put(key).put(label).put(vector).put(center);
    }

    static Edge read(Message.Reader in) {
      return new Edge(in.word(), in.integer(), in.word(), in.integer(), in.reals(), in.reals());
    }
  }

  /**
   * The part of a face of the cell that the fracture lies on.
   *
   * @param center in space
   */
  record Contact(long id, long key, double area, double[] center) {
    void write(Message out) {
      out.put(id).put(key).put(area).put(center);
    }

    static Contact read(Message.Reader in) {
      return new Contact(in.word(), in.word(), in.real(), in.reals());
    }
  }

  void write(Message out) {
    out.put(fracture)
        .put(id)
        .put(host.cellId())
        .put(host.origin())
        .put(host.ranks())
        .put(host.volume())
        .put(host.meanDistance());
    out.put(area)
        .put(centroid)
        .put(hull.corners())
        .put(edges, Edge::write)
        .put(contacts, Contact::write)
        .put(crossings, Edge::write)
        .put(mirroredEdges, Edge::write);
  }

  static Piece read(Message.Reader in) {
    return new Piece(
        in.integer(),
        in.word(),
        new Host(in.word(), in.word(), in.integers(), in.real(), in.real()),
        in.real(),
        in.reals(),
        Polygon.of(in.reals()),
        in.list(Edge::read),
        in.list(Contact::read),
        in.list(Edge::read),
        in.list(Edge::read));
  }
}
