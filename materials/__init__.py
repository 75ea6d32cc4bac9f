"""Soil curves, one to a file."""

from pilefe.materials.axial.api_clay_axial import APIClayAxial
from pilefe.materials.axial.api_sand_axial import APISandAxial
from pilefe.materials.axial.cpt_sand_axial import CPTSandAxial
from pilefe.materials.axial.drilled_clay_axial import DrilledClayAxial
from pilefe.materials.axial.drilled_sand_axial import DrilledSandAxial
from pilefe.materials.axial.rock_socket_axial import RockSocketAxial
from pilefe.materials.axial.shaft_friction import ShaftFriction
from pilefe.materials.curve import Backbone, Curve, parameter
from pilefe.materials.depth_table import DepthTable
from pilefe.materials.elastic_plastic import ElasticPlastic
from pilefe.materials.group_multipliers import aashto_p_multiplier
from pilefe.materials.hyperbolic import Hyperbolic
from pilefe.materials.hysteresis.bouc_wen import BoucWen
from pilefe.materials.hysteresis.boulanger import Boulanger
from pilefe.materials.hysteresis.gapping import Gapping
from pilefe.materials.hysteresis.harm import HARM
from pilefe.materials.hysteresis.masing import Masing
from pilefe.materials.hysteresis.rule import Hysteresis
from pilefe.materials.lateral.api_clay import APIClay
from pilefe.materials.lateral.api_sand import APISand
from pilefe.materials.lateral.hybrid_liquefied_sand import HybridLiquefiedSand
from pilefe.materials.lateral.hyperbolic_sand import HyperbolicSand
from pilefe.materials.lateral.jeanjean_clay import JeanjeanClay
from pilefe.materials.lateral.liquefied_sand import LiquefiedSand
from pilefe.materials.lateral.loess import Loess
from pilefe.materials.lateral.m_method import MMethod
from pilefe.materials.lateral.matlock_clay import MatlockClay
from pilefe.materials.lateral.pisa_clay import PISAClay
from pilefe.materials.lateral.pisa_sand import PISASand
from pilefe.materials.lateral.reese_sand import ReeseSand
from pilefe.materials.lateral.slope_clay import SlopeClay
from pilefe.materials.lateral.stiff_clay_free_water import StiffClayFreeWater
from pilefe.materials.lateral.strong_rock import StrongRock
from pilefe.materials.lateral.weak_rock import WeakRock
from pilefe.materials.lateral.wedge_sand import WedgeSand
from pilefe.materials.lateral.welch_reese_clay import WelchReeseClay
from pilefe.materials.linear import Linear
from pilefe.materials.power_law import PowerLaw
from pilefe.materials.resultant import two_way
from pilefe.materials.sections.biaxial import BiaxialFibres, BiaxialSection
from pilefe.materials.sections.fibre_group import Fibres
from pilefe.materials.sections.fibre_law import FibreLaw
from pilefe.materials.sections.fibre_section import FibreSection
from pilefe.materials.sections.fibres import Concrete, Steel
from pilefe.materials.site import Site
from pilefe.materials.spring import Spring
from pilefe.materials.table import Table

__all__ = [
    "HARM",
    "APIClay",
    "APIClayAxial",
    "APISand",
    "APISandAxial",
    "Backbone",
    "BiaxialFibres",
    "BiaxialSection",
    "BoucWen",
    "Boulanger",
    "CPTSandAxial",
    "Concrete",
    "Curve",
    "DepthTable",
    "DrilledClayAxial",
    "DrilledSandAxial",
    "ElasticPlastic",
    "FibreLaw",
    "FibreSection",
    "Fibres",
    "Gapping",
    "HybridLiquefiedSand",
    "Hyperbolic",
    "HyperbolicSand",
    "Hysteresis",
    "JeanjeanClay",
    "Linear",
    "LiquefiedSand",
    "Loess",
    "MMethod",
    "Masing",
    "MatlockClay",
    "PISAClay",
    "PISASand",
    "PowerLaw",
    "ReeseSand",
    "RockSocketAxial",
    "ShaftFriction",
    "Site",
    "SlopeClay",
    "Spring",
    "Steel",
    "StiffClayFreeWater",
    "StrongRock",
    "Table",
    "WeakRock",
    "WedgeSand",
    "WelchReeseClay",
    "aashto_p_multiplier",
    "parameter",
    "two_way",
]
