#pragma once

#include "cutflow/cuts/statistic_inputs.hpp"

/// The event statistics, by the file that defines them.
namespace cutflow::cuts {

// met_ratios.cpp
Module met_ratio();
Module met_significance();
Module met_over_effective_mass();
Module ht_ratio();
Module met_difference();

// masses.cpp
Module transverse_energy();
Module invariant_mass();
Module transverse_mass();
Module massless_transverse_mass();
Module contransverse_mass();

// topness.cpp
Module topness();
Module modified_topness();

// reconstructed_masses.cpp
Module trijet_mass();
Module ditau_mass();
Module jet_z_balance();

// razor_and_alpha_t.cpp
Module hemisphere_mt2();
Module razor_mass();
Module razor_ratio();
Module alpha_t();

// separations.cpp
Module delta_r_separation();
Module opening_angle();
Module delta_phi_separation();
Module delta_eta_separation();

// angles.cpp
Module met_delta_phi();
Module biased_delta_phi();
Module cos_theta_star();
Module lepton_projection();

// event_shapes.cpp
Module thrust();
Module thrust_minor();
Module spherocity();
Module sphericity();
Module f_parameter();
Module aplanarity();

// jet_shapes.cpp
Module girth();
Module two_point_moment();
Module leading_fraction();
Module pt_dispersion();
Module core_count();
Module constituent_count();

// subjettiness.cpp
Module subjettiness();
Module subjettiness_ratio();
Module sift_measure();
Module sift_ratio();

// jet_image.cpp: ten keys, so that a card has room for more than a thousand pixels.
inline constexpr int pixel_keys = 10;
Module pixels(int key_number);

// file_value.cpp
Module file_value();

// external_program.cpp
Module external();

}  // namespace cutflow::cuts
