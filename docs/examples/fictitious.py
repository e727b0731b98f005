import numpy as np


def iterates(R, x, y):
    t = 1
    while True:
        t += 1
        x = x + (np.eye(1, len(x), np.argmax(R @ y))[0] - x) / t
        y = y + (np.eye(1, len(y), np.argmin(x @ R))[0] - y) / t
        yield x, y
