# From C++ vectors to NumPy arrays.

cdef object empty = np.empty, INT32 = np.dtype("int32"), INT64 = np.dtype("int64"), FLOAT32 = np.dtype("float32")


cdef object as_array(const void* data, size_t count, dtype):
    cdef Py_buffer view
    array = empty(count, dtype)
    PyObject_GetBuffer(array, &view, PyBUF_WRITABLE)
    if count:
        memcpy(view.buf, data, view.len)
    PyBuffer_Release(&view)
    return array


cdef object as_ids(vector[int32_t]& values):
    return as_array(values.data(), values.size(), INT32)


cdef object as_offsets(vector[int64_t]& values):
    return as_array(values.data(), values.size(), INT64)


cdef object as_floats(vector[float]& values):
    return as_array(values.data(), values.size(), FLOAT32)
