"""What runs on one course teach the model about the others."""

import numpy as np

from capsize_atlas.estimators.rare.propagation import Posterior
from capsize_atlas.sea.constants import Array


class JointPosterior:
    """The covariance of one mode's coefficients over all the courses that were fitted together."""

    def __init__(self, posterior: Posterior) -> None:
        courses, size = posterior.mean.shape
        maps = np.vstack([posterior.basis.of_sailing(course) for course in range(courses)])
        joint = maps @ posterior.weight_covariance @ maps.T
        self._covariance = joint.reshape(courses, size, courses, size)
        self.worth = np.zeros((courses, size, size))  # cells settled by a unit of covariance lost

    def own(self, course: int) -> Array:
        return np.asarray(self._covariance[course, :, course])

    def worth_elsewhere(self, course: int) -> Array:
        """The worth to the other courses of each unit of covariance that this one loses."""
        regression = self._regression(course)
        worth = regression.swapaxes(1, 2) @ self.worth @ regression
        return np.asarray(worth.sum(axis=0) - worth[course])

    def narrow(self, course: int, covariance: Array) -> None:
        """Take in runs on `course` that leave it with this `covariance`."""
        regression = self._regression(course).reshape(-1, len(covariance))
        lost = regression @ (self.own(course) - covariance) @ regression.T
        self._covariance -= lost.reshape(self._covariance.shape)

    def _regression(self, course: int) -> Array:
        """Of every course's coefficients on this one's."""
        return np.asarray(self._covariance[:, :, course] @ np.linalg.inv(self.own(course)))
