# Merge these into your own Nav2 parameters, and take planner_server out of your launch file.
# The sections planner_server and global_costmap are no longer read by Nav2.

lifecycle_manager_navigation:
  ros__parameters:
    # Keep planner_server in node_names: se2nav takes that name.
    bond_timeout: 4.0

bt_navigator:
  ros__parameters:
    # In milliseconds. The default of 20 is too short for a busy computer to acknowledge a goal, and for is_path_valid.
    default_server_timeout: 200

controller_server:
  ros__parameters:
    FollowPath:
      # The path's headings are those at which the footprint fits, so the controller must keep them. For MPPI:
      PathAlignCritic:
        use_path_orientations: true
      enforce_path_inversion: true
