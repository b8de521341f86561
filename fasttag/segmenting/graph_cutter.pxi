# Builds the word graph of each run of characters, and finds its best path.

cdef extern from "word_graph.hpp" namespace "fasttag" nogil:
    cdef cppclass Ngrams:
        pass

    cdef struct WordGraph:
        int64_t sentences
        const int64_t* offsets
        const int64_t* first_edges
        const int64_t* ends
        const int32_t* words
        const float* scores

    cdef cppclass Paths:
        vector[int64_t] edges

    cdef cppclass Search "decltype(&fasttag::viterbi_paths)":
        Paths operator()(const Ngrams&, const WordGraph&, int64_t, int64_t) except +

    Search search_at "reinterpret_cast<decltype(&fasttag::viterbi_paths)>"(size_t)


cdef struct GraphEdges:
    vector[int64_t] firsts, starts, ends
    vector[int32_t] words


cdef int add_edge(GraphEdges* edges, Py_ssize_t start, Py_ssize_t end, int32_t word) except -1 nogil:
    edges.starts.push_back(start)
    edges.ends.push_back(end)
    edges.words.push_back(word)
    return 0


@cython.final
cdef class GraphCutter(RunCutter):
    cdef Trie trie
    cdef object machine  # which `model` points to
    cdef const Ngrams* model
    cdef size_t search
    cdef int32_t first_word, unknown

    def __init__(self, Trie trie not None, machine, int32_t first_word, int32_t unknown):
        cdef size_t address
        address, self.search = machine.addresses()
        self.model = <const Ngrams*>address
        self.machine = machine
        self.trie = trie
        self.first_word = first_word
        self.unknown = unknown

    cdef int find_edges(self, const vector[int32_t]& ids, const signed char* forced, GraphEdges* edges) except -1 nogil:
        """The smallest piece that may be cut off is always an edge, if only as an unknown word."""
        cdef Py_ssize_t size = ids.size(), start, piece_end, end, checked
        cdef vector[Match] matches
        cdef bint is_known
        for start in range(size):
            edges.firsts.push_back(edges.ends.size())
            if start and forced[start] < 0:
                continue
            piece_end = start + 1
            while piece_end < size and forced[piece_end] < 0:
                piece_end += 1
            is_known = False
            checked = start + 1
            self.trie.find_prefixes(&ids[start], size - start, matches)
            for match in matches:
                end = start + match.length
                while checked < end and forced[checked] <= 0:
                    checked += 1
                if checked == end and (end == size or forced[end] >= 0):
                    add_edge(edges, start, end, self.first_word + match.entry)
                    is_known |= end == piece_end
            if not is_known:
                add_edge(edges, start, piece_end, self.unknown)
        edges.firsts.push_back(edges.ends.size())
        return 0

    cdef int cut_run(self, Job job, Run run, vector[int32_t]& ids) except -1 nogil:
        cdef GraphEdges edges
        cdef Py_ssize_t t
        ids.resize(run.length)
        for t in range(run.length):
            ids[t] = job.characters[run.first + t] >> ID_SHIFT
        self.find_edges(ids, job.forced + run.first, &edges)
        cdef int64_t[2] offsets = [0, run.length]
        cdef vector[float] no_scores = vector[float](edges.ends.size())
        cdef WordGraph graph = WordGraph(
            1, &offsets[0], edges.firsts.data(), edges.ends.data(), edges.words.data(), no_scores.data()
        )
        cdef Paths best = search_at(self.search)(self.model[0], graph, 1, 0)
        for edge in best.edges:
            job.starts[run.first + edges.starts[edge]] = True
        return 0

    cdef int cut(self, Job job, const vector[Run]& runs, Workspace* work) except -1 nogil:
        cdef size_t k
        for k in range(runs.size()):
            self.cut_run(job, runs[k], work.characters)
        return 0
