package traceflow.output.series;

import java.util.BitSet;
import java.util.List;
import traceflow.discretization.CellField;
import traceflow.mesh.MeshOutline;
import traceflow.output.folder.ResultFolder;

/**
 * Writes the XDMF description of a time series of snapshots. Field names are identifiers, so they
 * need no XML escaping.
 */
final class Xdmf {
  private final StringBuilder text = new StringBuilder();
  private final Layout mesh;

  /**
   * The datasets of a grid.
   *
   * @param prefix that of their names
   * @param topology the XML attributes of the Topology element
   * @param rows those of the connectivity, as are the columns
   */
  record Layout(
      String prefix, String topology, long rows, int columns, long vertexCount, long cellCount) {
    static Layout of(MeshOutline mesh) {
      return new Layout(
          "",
          Topology.attributes(mesh),
          Topology.rows(mesh),
          Topology.columns(mesh),
          mesh.vertexCount(),
          mesh.cellCount());
    }
  }

  private Xdmf(Layout mesh) {
    this.mesh = mesh;
  }

  static String describe(Layout mesh, List<CellField> fields, List<Double> times, BitSet skipped) {
    Xdmf xdmf = new Xdmf(mesh);
    xdmf.line(0, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    xdmf.line(0, "<Xdmf Version=\"3.0\">");
    xdmf.line(1, "<Domain>");
    xdmf.line(2, "<Grid Name=\"results\" GridType=\"Collection\" CollectionType=\"Temporal\">");
    for (int index = skipped.nextClearBit(0);
        index < times.size();
        index = skipped.nextClearBit(index + 1)) {
      xdmf.grid(fields, times.get(index), ResultFolder.snapshot(index));
    }
    xdmf.line(2, "</Grid>");
    xdmf.line(
        2, "<Information Name=\"format_version\" Value=\"" + ResultFolder.FORMAT_VERSION + "\"/>");
    xdmf.line(1, "</Domain>");
    xdmf.line(0, "</Xdmf>");
    return xdmf.text.toString();
  }

  private void grid(List<CellField> fields, double time, String snapshot) {
    line(3, "<Grid Name=\"mesh\" GridType=\"Uniform\">");
    line(4, "<Time Value=\"" + time + "\"/>");
    element(
        "Topology",
        mesh.topology(),
        data("Int", mesh.rows(), mesh.columns(), ResultFolder.MESH, "cells"));
    element(
        "Geometry",
        "GeometryType=\"XYZ\"",
        data("Float", mesh.vertexCount(), 3, ResultFolder.MESH, "points"));
    attribute("Int", 1, ResultFolder.MESH, "material");
    for (CellField field : fields) {
      attribute("Float", field.components(), snapshot, field.name());
    }
    line(3, "</Grid>");
  }

  private void attribute(String type, int components, String file, String name) {
    String kind = components == 1 ? "Scalar" : "Vector";
    element(
        "Attribute",
        "Name=\"" + name + "\" AttributeType=\"" + kind + "\" Center=\"Cell\"",
        data(type, mesh.cellCount(), components, file, name));
  }

  private String data(String type, long rows, int columns, String file, String name) {
    String dimensions = columns == 1 ? "" + rows : rows + " " + columns;
    return "<DataItem Format=\"HDF\" NumberType=\""
        + type
        + "\" Precision=\"8\" Dimensions=\""
        + dimensions
        + "\">"
        + file
        + ":/"
        + mesh.prefix()
        + name
        + "</DataItem>";
  }

  private void element(String tag, String attributes, String content) {
    line(4, "<" + tag + " " + attributes + ">");
    line(5, content);
    line(4, "</" + tag + ">");
  }

  private void line(int depth, String content) {
    text.append("  ".repeat(depth)).append(content).append('\n');
  }
}
