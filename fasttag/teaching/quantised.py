"""Runs the teacher's matrix products in 8 bits, which halves the time that labelling takes."""

import warnings
from collections.abc import Callable

import numpy as np
import onnx
import onnxruntime
import torch
from torch import nn

from fasttag.helpers import Floats

# Without VNNI, the sum of two products must fit 16 bits.
_LARGEST_WEIGHT = 63
_SMALLEST_LAYER = 128  # outputs; a smaller one, such as a head, is quick anyway
_LEAST_AGREEMENT = 0.97  # with the floats, on the sample's tokens
_TINY = 1e-12


class _IntegerLinear(nn.Module):  # type: ignore[misc]
    """A few inputs, and a few tokens, are far larger than the rest and would take all 8 bits.

    So each token is scaled by itself, and large inputs pass half their size on to their weights
    (SmoothQuant, Xiao and others 2023).
    """

    def __init__(self, layer: nn.Linear, largest_inputs: torch.Tensor) -> None:
        super().__init__()
        sizes = largest_inputs.clamp(min=0.1).sqrt()
        self.shrink = 1 / sizes
        self.bias = torch.zeros(1) if layer.bias is None else layer.bias.detach()
        self.product = _product_with((layer.weight.detach() * sizes).numpy().T)

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        rows = inputs.reshape(-1, inputs.shape[-1]) * self.shrink
        sizes = torch.maximum(rows.amax(1, keepdim=True), -rows.amin(1, keepdim=True))
        (sums,) = self.product.run(None, {"rows": rows.div_(sizes.clamp_(min=_TINY)).numpy()})
        outputs = torch.from_numpy(sums)
        torch.addcmul(self.bias, outputs, sizes, out=outputs)
        return outputs.reshape(*inputs.shape[:-1], -1)


def _product_with(weights: Floats) -> onnxruntime.InferenceSession:
    steps = abs(weights).max(0).clip(_TINY) / _LARGEST_WEIGHT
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


def quantise(body: nn.Module, label_sample: Callable[[], list[str]]) -> None:
    """In place, unless that changes too many of the labels that `label_sample` gets from it."""
    linear = ((name, x) for name, x in body.named_modules() if isinstance(x, nn.Linear))
    layers = {name: layer for name, layer in linear if layer.out_features >= _SMALLEST_LAYER}
    largest = {layer: [torch.zeros(layer.in_features)] for layer in layers.values()}

    def watch(layer: nn.Linear, inputs: tuple[torch.Tensor]) -> None:
        largest[layer].append(inputs[0].abs().reshape(-1, layer.in_features).amax(0))

    hooks = [layer.register_forward_pre_hook(watch) for layer in layers.values()]
    exact = label_sample()
    for hook in hooks:
        hook.remove()
    for name, layer in layers.items():
        body.set_submodule(name, _IntegerLinear(layer, torch.stack(largest[layer]).amax(0)))
    try:
        agreement = np.mean(np.array(exact) == label_sample())
    except AttributeError:  # some architectures read a layer's weights themselves
        agreement = 0
    if agreement < _LEAST_AGREEMENT:
        warnings.warn("this teacher does not work in 8 bits, so it runs in floats", stacklevel=2)
        for name, layer in layers.items():
            body.set_submodule(name, layer)
