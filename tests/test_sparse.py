import numpy as np
import pytest
from numpy.testing import assert_allclose

from fasttag.helpers.arrays import offsets_of
from fasttag.helpers.sparse import Sparse


@pytest.mark.parametrize("width", [1, 4, 17, 64, 70, 300])
@pytest.mark.parametrize("valued", [False, True])
def test_products_equal_the_dense_ones(simd, width, valued):
    rng = np.random.default_rng(width)
    dense = (rng.random((500, 80)) < 0.3) * (rng.normal(size=(500, 80)) if valued else 1.0)
    rows, ids = dense.nonzero()
    values = dense[rows, ids].astype(np.float32) if valued else None
    sparse = Sparse(offsets_of(np.bincount(rows, minlength=500)), ids.astype(np.int32), values)
    table = rng.normal(size=(80, width)).astype(np.float32)
    product = sparse.times(table, threads=2)
    assert_allclose(product, dense @ table, atol=1e-4)
    assert_allclose(sparse.transposed(80).times(product), dense.T @ product, atol=1e-2)
    sparse.add_times(table, product)
    assert_allclose(product, 2 * dense @ table, atol=1e-4)
