"""Runs the teacher's matrix products in 8 bits, which halves the time that labelling takes."""

import numpy as np
import onnx
import onnxruntime
import torch
from torch import nn

from scripts.teaching.teacher import Teacher

# Without VNNI, the sum of two products must fit 16 bits.
_LARGEST_WEIGHT = 63


class _IntegerLinear(nn.Module):
    """A few inputs, and a few tokens, are far larger than the rest and would take all 8 bits.

    So each token is scaled by itself, and large inputs pass half their size on to their weights
    (SmoothQuant, Xiao and others 2023).
    """

    def __init__(self, layer: nn.Linear, largest_inputs: torch.Tensor) -> None:
        super().__init__()
        sizes = largest_inputs.clamp(min=0.1).sqrt()
        self.shrink = 1 / sizes
        self.bias = layer.bias.detach()
        self.product = _product_with((layer.weight.detach() * sizes).numpy().T)

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        rows = inputs.flatten(0, 1) * self.shrink
        sizes = torch.maximum(rows.amax(1, keepdim=True), -rows.amin(1, keepdim=True))
        (sums,) = self.product.run(None, {"rows": rows.div_(sizes).numpy()})
        outputs = torch.from_numpy(sums)
        return torch.addcmul(self.bias, outputs, sizes, out=outputs).unflatten(0, inputs.shape[:2])


def _product_with(weights: np.ndarray) -> onnxruntime.InferenceSession:
    steps = abs(weights).max(0) / _LARGEST_WEIGHT
    constants = {"weights": np.rint(weights / steps).astype(np.int8), "steps": steps}
    make = onnx.helper
    node = make.make_node(
        "DynamicQuantizeMatMul", ["rows", *constants], ["sums"], domain="com.microsoft"
    )
    rows, sums = (
        make.make_tensor_value_info(name, onnx.TensorProto.FLOAT, [None, None])
        for name in ("rows", "sums")
    )
    tensors = [onnx.numpy_helper.from_array(array, name) for name, array in constants.items()]
    graph = make.make_graph([node], "product", [rows], [sums], tensors)
    versions = [make.make_opsetid("", 17), make.make_opsetid("com.microsoft", 1)]
    model = make.make_model(graph, opset_imports=versions, ir_version=9)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.enable_cpu_mem_arena = False
    return onnxruntime.InferenceSession(model.SerializeToString(), options)


def quantise(teacher: Teacher, sample: list[list[str]]) -> None:
    """In place. The sample shows how large each layer's inputs get."""
    layers = {name: x for name, x in teacher.encoder.named_modules() if isinstance(x, nn.Linear)}
    largest = {layer: torch.zeros(layer.in_features) for layer in layers.values()}

    def watch(layer: nn.Linear, inputs: tuple[torch.Tensor]) -> None:
        largest[layer] = torch.maximum(largest[layer], inputs[0].abs().amax((0, 1)))

    for layer in layers.values():
        layer.register_forward_pre_hook(watch)
    teacher.label(sample)
    for name, layer in layers.items():
        teacher.encoder.set_submodule(name, _IntegerLinear(layer, largest[layer]))
