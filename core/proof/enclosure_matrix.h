#pragma once

#include "core/proof/enclosure.h"

#include <optional>

namespace innerpath {

class EnclosureMatrix {
public:
    EnclosureMatrix(Index rows, Index columns) : m_rows(rows), m_columns(columns), m_entries(rows * columns) {}

    [[nodiscard]] Index rows() const { return m_rows; }
    [[nodiscard]] Index columns() const { return m_columns; }
    [[nodiscard]] Enclosure& operator()(Index row, Index column) { return m_entries[row * m_columns + column]; }
    [[nodiscard]] const Enclosure& operator()(Index row, Index column) const {
        return m_entries[row * m_columns + column];
    }

    [[nodiscard]] Matrix centre() const;
    [[nodiscard]] EnclosureMatrix transposed() const;

private:
    Index m_rows;
    Index m_columns;
    Enclosures m_entries;
};

[[nodiscard]] EnclosureMatrix times(const Matrix& left, const EnclosureMatrix& right);
[[nodiscard]] Enclosures times(const Matrix& left, const Enclosures& right);

/// Krawczyk's operator about the centre of a box: step + (I − product)·offsets.
[[nodiscard]] Enclosures krawczykImage(Enclosures step, const EnclosureMatrix& product, const Enclosures& offsets);

/// Powers of 2 that bring the largest entry of each row of D·K·D near 1.
[[nodiscard]] Vector equilibration(const Matrix& symmetric);

/// The number of positive eigenvalues of every symmetric matrix in the enclosure, if none can have the eigenvalue 0.
[[nodiscard]] std::optional<Index> countPositiveEigenvalues(const EnclosureMatrix& matrix);

} // namespace innerpath
