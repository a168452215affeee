---
- name: Print who gains or loses access
  ansible.builtin.debug:
    msg: "{{ searchguard_result.access_review or 'No access changes.' }}"

- name: Publish the review
  ansible.builtin.set_stats:
    data:
      searchguard_access_review: "{{ searchguard_result.access_review }}"
      searchguard_access_changes: "{{ searchguard_result.access_changes }}"
    aggregate: false

# A report is wanted in check mode too, and is no change of the cluster.
- name: Write the review as Markdown
  ansible.builtin.copy:
    content: "{{ searchguard_result.access_review_markdown }}"
    dest: "{{ searchguard_review_dest | realpath }}"
    mode: "0644"
  check_mode: false
  diff: false
  changed_when: false
  when: searchguard_review_dest | default('', true) | length > 0
